/** Tests of how the origin serves files and pieces over HTTP, with and without an egress limit. */
package dev.headwater.system.delivery;
