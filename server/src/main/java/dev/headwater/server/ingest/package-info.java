/** Publishing: from a stream of files to a title in the catalog, whole or not at all. */
@NullMarked
package dev.headwater.server.ingest;

import org.jspecify.annotations.NullMarked;
