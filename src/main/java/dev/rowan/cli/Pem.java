package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;

/** Keys and certificates from PEM files, as the JDK's TLS takes them. */
final class Pem {
    private static final char[] NO_PASSWORD = {};

    private Pem() {}

    static SSLContext serverContext(Path certificates, Path key) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(new KeyManager[] {identity(certificates, key)}, null, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new Failure("set up TLS", e);
        }
    }

    static SSLContext clientContext(Path authorities) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, new TrustManager[] {trust(authorities)}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new Failure("set up TLS", e);
        }
    }

    static KeyManager identity(Path certificates, Path key) {
        try {
            Certificate[] chain = certificates(certificates);
            PrivateKey privateKey = privateKey(key);
            if (!belongTogether(privateKey, chain[0].getPublicKey())) {
                throw new Failure("the key in " + key + " is not that of the first certificate in " + certificates);
            }
            KeyStore store = emptyStore();
            store.setKeyEntry("rowan", privateKey, NO_PASSWORD, chain);
            KeyManagerFactory managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            managers.init(store, NO_PASSWORD);
            return managers.getKeyManagers()[0];
        } catch (GeneralSecurityException | IOException e) {
            throw new Failure("use " + certificates + " with " + key, e);
        }
    }

    static TrustManager trust(Path authorities) {
        try {
            KeyStore store = emptyStore();
            for (Certificate authority : certificates(authorities)) {
                store.setCertificateEntry("authority" + store.size(), authority);
            }
            TrustManagerFactory managers = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            managers.init(store);
            return managers.getTrustManagers()[0];
        } catch (GeneralSecurityException | IOException e) {
            throw new Failure("trust " + authorities, e);
        }
    }

    private static Certificate[] certificates(Path file) throws GeneralSecurityException {
        List<Certificate> chain = new ArrayList<>();
        for (Object item : items(file)) {
            if (item instanceof X509CertificateHolder certificate) {
                chain.add(new JcaX509CertificateConverter().getCertificate(certificate));
            }
        }
        if (chain.isEmpty()) {
            throw new Failure(file + " holds no certificate in PEM form");
        }
        return chain.toArray(Certificate[]::new);
    }

    private static PrivateKey privateKey(Path file) throws IOException {
        for (Object item : items(file)) {
            if ((item instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : item) instanceof PrivateKeyInfo key) {
                return new JcaPEMKeyConverter().getPrivateKey(key);
            }
        }
        throw new Failure(file + " holds no private key in PEM form, or only one with a passphrase");
    }

    private static List<Object> items(Path file) {
        try (PEMParser parser = new PEMParser(Files.newBufferedReader(file, ISO_8859_1))) {
            List<Object> items = new ArrayList<>();
            for (Object item; (item = parser.readObject()) != null; ) {
                items.add(item);
            }
            return items;
        } catch (IOException | IllegalStateException | IllegalArgumentException e) {
            throw new Failure("read " + file, e);
        }
    }

    /** A mismatch would otherwise show only as every client's handshake failing. */
    private static boolean belongTogether(PrivateKey key, PublicKey certified) throws GeneralSecurityException {
        String algorithm = Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA")
                .getOrDefault(key.getAlgorithm(), key.getAlgorithm());
        Signature signature = Signature.getInstance(algorithm);
        signature.initSign(key);
        signature.update((byte) 1);
        byte[] signed = signature.sign();
        try {
            signature.initVerify(certified);
            signature.update((byte) 1);
            return signature.verify(signed);
        } catch (InvalidKeyException | SignatureException e) {
            return false;
        }
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        return store;
    }
}
