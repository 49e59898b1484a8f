/** Stores the titles' bytes, on a local disk or in an S3 bucket. Start from {@code TitleStore}. */
@NullMarked
package dev.headwater.server.store;

import org.jspecify.annotations.NullMarked;
