/**
 * The commands that run the server and the tracker. They check their flags, turn them into settings, and start the
 * Spring applications.
 */
@NullMarked
package dev.headwater.cli.services;

import org.jspecify.annotations.NullMarked;
