/** Says which parts and constants each policy uses. Start at {@link ProfileTable}. */
@NullMarked
package dev.headwater.swarm.engine.internal.profile;

import org.jspecify.annotations.NullMarked;
