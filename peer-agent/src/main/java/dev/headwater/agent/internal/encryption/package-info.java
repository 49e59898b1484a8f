/** The key with which an agent encrypts its links, and to which its peer ids and tickets are bound. */
@NullMarked
package dev.headwater.agent.internal.encryption;

import org.jspecify.annotations.NullMarked;
