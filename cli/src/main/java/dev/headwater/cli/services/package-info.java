/** The commands that run the server and the tracker, and the start-up that they share. */
@NullMarked
package dev.headwater.cli.services;

import org.jspecify.annotations.NullMarked;
