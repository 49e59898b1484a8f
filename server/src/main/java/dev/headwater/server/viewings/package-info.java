/** The record of viewings in PostgreSQL, written in batches and off every path that a viewer waits on. */
@NullMarked
package dev.headwater.server.viewings;

import org.jspecify.annotations.NullMarked;
