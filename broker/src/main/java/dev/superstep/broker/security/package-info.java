/**
 * Who may ask a broker for what. {@link dev.superstep.broker.security.Permissions} is the one table
 * of roles for both protocols. Keys are checked on a request's headers, before its body is read.
 */
@NullMarked
package dev.superstep.broker.security;

import org.jspecify.annotations.NullMarked;
