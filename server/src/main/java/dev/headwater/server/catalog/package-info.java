/** The record of what is published, kept in step with the media store. */
@NullMarked
package dev.headwater.server.catalog;

import org.jspecify.annotations.NullMarked;
