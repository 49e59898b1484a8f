# Carlsson, Eager and Mahanti, 6.5.
version: 1
extends: steady
description: As steady, but one viewer in twenty uploads nothing
groups:
  contributors: {}
  freeloaders: {share: 0.05, upload: 0}
