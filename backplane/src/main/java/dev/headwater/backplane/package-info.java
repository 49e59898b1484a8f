/** What the server and the tracker share: the list of titles, access control, swarm state and replication. */
@NullMarked
package dev.headwater.backplane;

import org.jspecify.annotations.NullMarked;
