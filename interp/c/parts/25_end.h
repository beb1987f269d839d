
#ifdef __cplusplus
}
#endif
#endif /* YUKAWA_IMPLEMENTATION */
