package dev.superstep.common.cluster;

import com.google.common.net.HostAndPort;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.Member;
import java.util.Arrays;
import java.util.List;

/** Where a server is reached. The host stays a name, and is resolved for each connection. */
public record Address(String host, int port) {
  /** Parses {@code host:port} or {@code [ipv6]:port}. */
  public static Address parse(String text) {
    try {
      HostAndPort parsed = HostAndPort.fromString(text.strip());
      if (parsed.hasPort() && !parsed.getHost().isEmpty()) {
        return new Address(parsed.getHost(), parsed.getPort());
      }
    } catch (IllegalArgumentException e) {
      throw notAnAddress(text);
    }
    throw notAnAddress(text);
  }

  /** Parses addresses separated by commas. */
  public static List<Address> parseAll(String text) {
    return Arrays.stream(text.split(",")).filter(s -> !s.isBlank()).map(Address::parse).toList();
  }

  public static Address of(Member member) {
    return new Address(member.getHost(), member.getPort());
  }

  private static SuperstepException notAnAddress(String text) {
    return new SuperstepException(
        Code.INVALID_ARGUMENT,
        SuperstepException.quote(text) + " is not an address of the form HOST:PORT");
  }

  @Override
  public String toString() {
    return HostAndPort.fromParts(host, port).toString();
  }
}
