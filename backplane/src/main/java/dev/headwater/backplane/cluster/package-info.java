/**
 * How replicas share state and messages through Redis or Valkey. No call blocks a request, and nothing in Redis has to
 * survive a restart.
 */
@NullMarked
package dev.headwater.backplane.cluster;

import org.jspecify.annotations.NullMarked;
