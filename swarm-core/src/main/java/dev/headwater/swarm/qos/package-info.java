/** What a viewer reports of its viewing. */
@NullMarked
package dev.headwater.swarm.qos;

import org.jspecify.annotations.NullMarked;
