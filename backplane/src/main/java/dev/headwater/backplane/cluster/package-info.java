/** What replicas tell each other through Redis or Valkey. None of it blocks a request, and none has to last. */
@NullMarked
package dev.headwater.backplane.cluster;

import org.jspecify.annotations.NullMarked;
