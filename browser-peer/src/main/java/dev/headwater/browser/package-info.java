/** A browser tab's peer: the ports of a session, which TeaVM compiles to JavaScript. Start at {@link Tab}. */
@NullMarked
package dev.headwater.browser;

import org.jspecify.annotations.NullMarked;
