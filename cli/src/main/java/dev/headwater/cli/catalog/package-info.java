/** The commands that publish, list, show and delete titles, and their client for the server's API. */
@NullMarked
package dev.headwater.cli.catalog;

import org.jspecify.annotations.NullMarked;
