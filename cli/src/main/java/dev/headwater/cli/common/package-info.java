/** What several commands need: values from the command line, the terminal, logging and shutdown. */
@NullMarked
package dev.headwater.cli.common;

import org.jspecify.annotations.NullMarked;
