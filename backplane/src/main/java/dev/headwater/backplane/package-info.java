/** What the server and the tracker share. */
@NullMarked
package dev.headwater.backplane;

import org.jspecify.annotations.NullMarked;
