/** The titles that an agent has open, each with its session, and the reading of their files. */
@NullMarked
package dev.headwater.agent.session;

import org.jspecify.annotations.NullMarked;
