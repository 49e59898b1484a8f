/** The engine's shell in a browser tab, as far as it can be written in Java; TeaVM compiles it with the engine. */
@NullMarked
package dev.headwater.browser;

import org.jspecify.annotations.NullMarked;
