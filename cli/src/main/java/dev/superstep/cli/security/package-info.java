/** Makes the certificates for TLS, inside the cluster and towards its clients. */
@NullMarked
package dev.superstep.cli.security;

import org.jspecify.annotations.NullMarked;
