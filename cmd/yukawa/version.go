// Code generated from interp/c/parts/00_api.h by "make lists". DO NOT EDIT.

package main

const release = "0.2.0"
