/** Signs and checks viewers' tokens for private titles, and signs the tickets that peers show each other. */
@NullMarked
package dev.headwater.backplane.tokens;

import org.jspecify.annotations.NullMarked;
