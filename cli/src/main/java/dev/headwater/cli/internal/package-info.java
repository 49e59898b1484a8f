/** Helpers that several commands share. They are public only to cross packages, and are not an API. */
@NullMarked
package dev.headwater.cli.internal;

import org.jspecify.annotations.NullMarked;
