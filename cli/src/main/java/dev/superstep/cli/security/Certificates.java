package dev.superstep.cli.security;

import static dev.superstep.common.error.SuperstepException.invalid;
import static dev.superstep.common.error.SuperstepException.quote;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.net.InetAddresses;
import dev.superstep.common.server.TlsFiles;
import java.io.IOException;
import java.io.Writer;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemWriter;

/**
 * A folder of certificates: an authority, one for the cluster's members, and one for the brokers'
 * public ports. The last may only serve, so whoever holds it cannot pose as a member.
 */
public final class Certificates {
  private static final List<String> LOOPBACK = List.of("localhost", "127.0.0.1", "::1");
  private static final Pattern HOST_NAME =
      Pattern.compile("(\\*\\.)?[A-Za-z0-9][A-Za-z0-9.-]{0,250}");
  private static final Duration AUTHORITY_LIFE = Duration.ofDays(20 * 365);

  /** Certificates begin in the past, for machines whose clocks are behind. */
  private static final Duration BACKDATING = Duration.ofDays(1);

  private static final int SERIAL_BITS = 127;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Path folder;
  private final Instant now;

  private record Authority(X509CertificateHolder certificate, PrivateKey key) {}

  private Certificates(Path folder, Instant now) {
    this.folder = folder;
    this.now = now;
  }

  /**
   * Issues both certificates for {@code hosts} and loopback. An authority already in the folder is
   * kept, so that old and new certificates work together while servers restart one by one.
   */
  public static void issue(Path folder, List<String> hosts, Instant now, Duration life)
      throws IOException {
    var names =
        new GeneralNames(
            Stream.concat(hosts.stream(), LOOPBACK.stream())
                .distinct()
                .map(Certificates::nameOf)
                .toArray(GeneralName[]::new));
    Files.createDirectories(folder);
    var certificates = new Certificates(folder, now);
    try {
      Authority authority = certificates.authority();
      certificates.issue(
          TlsFiles.CLUSTER,
          authority,
          names,
          life,
          KeyPurposeId.id_kp_serverAuth,
          KeyPurposeId.id_kp_clientAuth);
      certificates.issue(TlsFiles.BROKER, authority, names, life, KeyPurposeId.id_kp_serverAuth);
    } catch (GeneralSecurityException | OperatorCreationException e) {
      throw new IOException("cannot make certificates in " + folder + ": " + e.getMessage(), e);
    }
  }

  private static GeneralName nameOf(String host) {
    if (InetAddresses.isInetAddress(host)) {
      return new GeneralName(GeneralName.iPAddress, host);
    }
    if (!HOST_NAME.matcher(host).matches()) {
      throw invalid(quote(host) + " is not a host name or an IP address; give it without a port");
    }
    return new GeneralName(GeneralName.dNSName, host);
  }

  private Authority authority()
      throws IOException, GeneralSecurityException, OperatorCreationException {
    TlsFiles files = TlsFiles.inFolder(folder, "ca");
    if (Files.exists(files.certificate())) {
      if (!Files.exists(files.privateKey())) {
        throw invalid(
            files.privateKey()
                + " is missing: put it back, or choose an empty folder for a new authority");
      }
      return new Authority(
          read(files.certificate(), X509CertificateHolder.class),
          new JcaPEMKeyConverter().getPrivateKey(read(files.privateKey(), PrivateKeyInfo.class)));
    }
    KeyPair keys = newKeys();
    var name = new X500Name("CN=Superstep authority");
    X509v3CertificateBuilder certificate =
        begin(name, name, keys.getPublic(), AUTHORITY_LIFE)
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
            .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign));
    var authority = new Authority(sign(certificate, keys.getPrivate()), keys.getPrivate());
    write(files, authority.certificate(), authority.key());
    return authority;
  }

  private void issue(
      String name, Authority authority, GeneralNames hosts, Duration life, KeyPurposeId... purposes)
      throws IOException, GeneralSecurityException, OperatorCreationException {
    KeyPair keys = newKeys();
    X509CertificateHolder issuer = authority.certificate();
    X509v3CertificateBuilder certificate =
        begin(issuer.getSubject(), new X500Name("CN=Superstep " + name), keys.getPublic(), life)
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
            .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
            .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purposes))
            .addExtension(Extension.subjectAlternativeName, false, hosts)
            .addExtension(
                Extension.authorityKeyIdentifier,
                false,
                new JcaX509ExtensionUtils()
                    .createAuthorityKeyIdentifier(issuer.getSubjectPublicKeyInfo()));
    write(TlsFiles.inFolder(folder, name), sign(certificate, authority.key()), keys.getPrivate());
  }

  private X509v3CertificateBuilder begin(
      X500Name issuer, X500Name subject, PublicKey key, Duration life)
      throws IOException, GeneralSecurityException {
    return new JcaX509v3CertificateBuilder(
            issuer,
            new BigInteger(SERIAL_BITS, RANDOM),
            Date.from(now.minus(BACKDATING)),
            Date.from(now.plus(life)),
            subject,
            key)
        .addExtension(
            Extension.subjectKeyIdentifier,
            false,
            new JcaX509ExtensionUtils().createSubjectKeyIdentifier(key));
  }

  private static X509CertificateHolder sign(X509v3CertificateBuilder certificate, PrivateKey key)
      throws OperatorCreationException {
    String algorithm = key.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA";
    return certificate.build(new JcaContentSignerBuilder(algorithm).build(key));
  }

  private static KeyPair newKeys() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"), RANDOM);
    return generator.generateKeyPair();
  }

  private static <T> T read(Path file, Class<T> type) throws IOException {
    try (var parser = new PEMParser(Files.newBufferedReader(file, US_ASCII))) {
      Object content = parser.readObject();
      if (!type.isInstance(content)) {
        throw invalid(file + " is not a file that `superstep certs` made");
      }
      return type.cast(content);
    }
  }

  private void write(TlsFiles files, X509CertificateHolder certificate, PrivateKey key)
      throws IOException {
    write(files.privateKey(), new PemObject("PRIVATE KEY", key.getEncoded()), "rw-------");
    write(files.certificate(), new PemObject("CERTIFICATE", certificate.getEncoded()), "rw-r--r--");
  }

  private void write(Path file, PemObject content, String permissions) throws IOException {
    // A temporary file is private from the start, so a key is never readable by others.
    Path next = Files.createTempFile(folder, null, null);
    try (Writer text = Files.newBufferedWriter(next, US_ASCII);
        var pem = new PemWriter(text)) {
      pem.writeObject(content);
    }
    Files.setPosixFilePermissions(next, PosixFilePermissions.fromString(permissions));
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
  }
}
