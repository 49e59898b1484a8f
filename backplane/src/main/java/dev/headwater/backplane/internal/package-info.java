/** How the services run their background work. It is not offered to other programs. */
@NullMarked
package dev.headwater.backplane.internal;

import org.jspecify.annotations.NullMarked;
