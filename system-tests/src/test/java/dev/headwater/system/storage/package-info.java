/** Tests of what the origin keeps: its data folder, its media stores and its database. */
package dev.headwater.system.storage;
