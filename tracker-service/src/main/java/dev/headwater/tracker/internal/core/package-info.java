/** What the tracker does whatever the protocol: it checks access, records announces, chooses peers and expires them. */
@NullMarked
package dev.headwater.tracker.internal.core;

import org.jspecify.annotations.NullMarked;
