package dev.superstep.common.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/**
 * One party's PEM files.
 *
 * @param certificate its certificate, followed by any intermediate ones
 * @param privateKey its key, as unencrypted PKCS #8
 * @param authority the certificates that it trusts to have signed its peers'
 */
public record TlsFiles(Path certificate, Path privateKey, Path authority) {
  /** The name of the files with which nodes and brokers prove that they belong to the cluster. */
  public static final String CLUSTER = "cluster";

  /** The name of the files for a broker's public ports. */
  public static final String BROKER = "broker";

  private static final Pattern PKCS8 =
      Pattern.compile("-----BEGIN PRIVATE KEY-----([A-Za-z0-9+/=\\s]+)-----END PRIVATE KEY-----");
  private static final char[] NO_PASSWORD = {};

  /** {@code NAME.pem}, {@code NAME.key} and {@code ca.pem} in a folder. */
  public static TlsFiles inFolder(Path folder, String name) {
    return new TlsFiles(
        folder.resolve(name + ".pem"), folder.resolve(name + ".key"), folder.resolve("ca.pem"));
  }

  /** Proves this party's identity. */
  public KeyManager keyManager() {
    Certificate[] chain = readCertificates(certificate);
    try {
      KeyStore store = emptyStore();
      store.setKeyEntry("own", readKey(chain[0]), NO_PASSWORD, chain);
      var factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      factory.init(store, NO_PASSWORD);
      return factory.getKeyManagers()[0];
    } catch (IOException | GeneralSecurityException e) {
      throw unusable(privateKey, e);
    }
  }

  /** Accepts the peers that the authority signed, and no others. */
  public TrustManager trustManager() {
    Certificate[] trusted = readCertificates(authority);
    try {
      KeyStore store = emptyStore();
      for (int i = 0; i < trusted.length; i++) {
        store.setCertificateEntry("authority-" + i, trusted[i]);
      }
      var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(store);
      return factory.getTrustManagers()[0];
    } catch (IOException | GeneralSecurityException e) {
      throw unusable(authority, e);
    }
  }

  private PrivateKey readKey(Certificate own) throws IOException, GeneralSecurityException {
    Matcher pem = PKCS8.matcher(Files.readString(privateKey, ISO_8859_1));
    if (!pem.find()) {
      throw new InvalidKeySpecException(
          "it holds no unencrypted PKCS #8 key (convert with `openssl pkcs8 -topk8 -nocrypt`)");
    }
    return KeyFactory.getInstance(own.getPublicKey().getAlgorithm())
        .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.group(1))));
  }

  private static Certificate[] readCertificates(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      Certificate[] all =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(in)
              .toArray(Certificate[]::new);
      if (all.length == 0) {
        throw new CertificateException("it holds no certificate");
      }
      return all;
    } catch (IOException | CertificateException e) {
      throw unusable(file, e);
    }
  }

  private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
    // Never stored, so the slow key derivation of PKCS #12 would buy nothing.
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }

  private static SuperstepException unusable(Path file, Exception cause) {
    String reason = cause instanceof NoSuchFileException ? "no such file" : cause.getMessage();
    return new SuperstepException(
        Code.INVALID_ARGUMENT, "cannot use " + file + " for TLS: " + reason, cause);
  }
}
