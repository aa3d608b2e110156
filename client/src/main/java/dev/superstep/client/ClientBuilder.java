package dev.superstep.client;

import com.google.common.net.HostAndPort;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.List;

/** The options of a {@link SuperstepClient}. */
public final class ClientBuilder {
  private static final int DEFAULT_PORT = 7420;
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

  private final List<HostAndPort> addresses;
  private ChannelCredentials credentials = InsecureChannelCredentials.create();
  private Duration timeout = Duration.ofSeconds(60);
  private String apiKey = "";

  ClientBuilder(List<String> brokers) {
    if (brokers.isEmpty()) {
      throw new IllegalArgumentException("name at least one broker");
    }
    this.addresses = brokers.stream().map(ClientBuilder::address).toList();
  }

  /** Sends this key with every call. */
  @CanIgnoreReturnValue
  public ClientBuilder apiKey(String key) {
    if (!key.matches("[!-~]+")) {
      throw new IllegalArgumentException("an API key is printable ASCII without spaces");
    }
    this.apiKey = key;
    return this;
  }

  /** Uses TLS, trusting the authorities that the JDK trusts. */
  @CanIgnoreReturnValue
  public ClientBuilder tls() {
    this.credentials = TlsChannelCredentials.create();
    return this;
  }

  /** Uses TLS, trusting only the authorities in this PEM file. */
  @CanIgnoreReturnValue
  public ClientBuilder trust(Path authority) throws IOException {
    byte[] pem = Files.readAllBytes(authority);
    try {
      CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(pem));
    } catch (CertificateException e) {
      throw new IOException(authority + " holds no PEM certificate", e);
    }
    this.credentials =
        TlsChannelCredentials.newBuilder().trustManager(new ByteArrayInputStream(pem)).build();
    return this;
  }

  /**
   * The longest that a call takes with all its retries, and that an export waits for its next part;
   * 60 s by default. Adding fields is given an hour, if that is longer.
   */
  @CanIgnoreReturnValue
  public ClientBuilder timeout(Duration timeout) {
    if (!timeout.isPositive()) {
      throw new IllegalArgumentException("the timeout must be above zero");
    }
    this.timeout = timeout;
    return this;
  }

  /** The client. It connects on its first call. */
  public SuperstepClient build() {
    Metadata headers = new Metadata();
    if (!apiKey.isEmpty()) {
      headers.put(AUTHORIZATION, "Bearer " + apiKey);
    }
    List<Connection> connections =
        addresses.stream().map(address -> new Connection(address, credentials, headers)).toList();
    return new SuperstepClient(new Brokers(connections, timeout));
  }

  private static HostAndPort address(String text) {
    String problem = "a broker's address is HOST:PORT, not \"" + text + "\"";
    HostAndPort address;
    try {
      address = HostAndPort.fromString(text.strip()).withDefaultPort(DEFAULT_PORT);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(problem, e);
    }
    if (!address.getHost().matches("[\\w.:%-]+")) {
      throw new IllegalArgumentException(problem);
    }
    return address;
  }
}
