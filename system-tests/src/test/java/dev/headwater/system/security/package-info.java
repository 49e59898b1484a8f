/** Tests of private titles, rate limits and TLS. */
package dev.headwater.system.security;
