/** Chooses which piece to send, under the policies that make the origin the swarm's seeder. */
@NullMarked
package dev.headwater.swarm.scheduler.internal.seeding;

import org.jspecify.annotations.NullMarked;
