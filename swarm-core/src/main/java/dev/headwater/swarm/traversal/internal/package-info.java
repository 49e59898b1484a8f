/** The formats and rules by which agents behind NAT find each other. Agent and tracker share them. */
@NullMarked
package dev.headwater.swarm.traversal.internal;

import org.jspecify.annotations.NullMarked;
