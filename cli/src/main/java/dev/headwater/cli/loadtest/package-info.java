/** The commands that run a fleet against a real origin, and merge its shards. */
@NullMarked
package dev.headwater.cli.loadtest;

import org.jspecify.annotations.NullMarked;
