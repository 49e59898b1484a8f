/** What stands between the internet and either service: whose a request is, and how much one address may ask. */
@NullMarked
package dev.headwater.backplane.edge;

import org.jspecify.annotations.NullMarked;
