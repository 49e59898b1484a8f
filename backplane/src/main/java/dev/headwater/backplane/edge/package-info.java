/**
 * The front of both HTTP services: finding a client's address behind proxies, rate and connection limits, idle
 * timeouts, and the fast path that answers simple requests ahead of Reactor Netty.
 */
@NullMarked
package dev.headwater.backplane.edge;

import org.jspecify.annotations.NullMarked;
