/** Serves the watch page and the operator's console, with their scripts and styles. */
@NullMarked
package dev.headwater.server.internal.web;

import org.jspecify.annotations.NullMarked;
