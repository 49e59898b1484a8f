/** One interface to the other replicas, with a Redis implementation and one for a service that runs alone. */
@NullMarked
package dev.headwater.backplane.replication.internal;

import org.jspecify.annotations.NullMarked;
