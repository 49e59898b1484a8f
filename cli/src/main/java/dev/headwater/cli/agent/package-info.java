/** The {@code agent} command. */
@NullMarked
package dev.headwater.cli.agent;

import org.jspecify.annotations.NullMarked;
