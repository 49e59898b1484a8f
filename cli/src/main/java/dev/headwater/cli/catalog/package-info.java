/** The commands that manage titles, tokens and keys, and their client for the server's API. */
@NullMarked
package dev.headwater.cli.catalog;

import org.jspecify.annotations.NullMarked;
