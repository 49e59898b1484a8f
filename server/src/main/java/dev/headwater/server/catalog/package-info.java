/** The database's record of published titles and signing keys, kept consistent with the media store. */
@NullMarked
package dev.headwater.server.catalog;

import org.jspecify.annotations.NullMarked;
