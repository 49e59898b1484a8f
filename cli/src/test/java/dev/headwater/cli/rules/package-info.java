/**
 * Rules for the product as a whole: which packages may use which, and what must stay as it was released. They are
 * tested here because cli is the module that has all the others on its class path.
 */
package dev.headwater.cli.rules;
