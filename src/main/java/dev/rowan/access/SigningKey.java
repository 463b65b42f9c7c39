package dev.rowan.access;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jwt.SignedJWT;
import org.jspecify.annotations.Nullable;

/** A key of the issuer's, bound to one algorithm. A token that names another is not verified with it. */
record SigningKey(@Nullable String id, JWSAlgorithm algorithm, JWSVerifier verifier) {
    private static final int LEAST_RSA_BITS = 2_048;

    static SigningKey shared(byte[] secret) {
        try {
            return new SigningKey(null, JWSAlgorithm.HS256, new MACVerifier(secret));
        } catch (JOSEException e) {
            throw new IllegalArgumentException("the secret is too short for HS256", e);
        }
    }

    /** Null unless it is a sound RSA or elliptic-curve key for signatures. */
    static @Nullable SigningKey published(JWK jwk) {
        if (jwk.getKeyUse() != null && !jwk.getKeyUse().equals(KeyUse.SIGNATURE)) {
            return null;
        }
        try {
            if (jwk instanceof RSAKey rsa && rsa.size() >= LEAST_RSA_BITS) {
                return bound(jwk, JWSAlgorithm.RS256, new RSASSAVerifier(rsa));
            }
            if (jwk instanceof ECKey curve) {
                ECDSAVerifier verifier = new ECDSAVerifier(curve);
                return bound(jwk, verifier.supportedECDSAAlgorithm(), verifier);
            }
            return null;
        } catch (JOSEException unsupported) {
            return null;
        }
    }

    boolean signed(SignedJWT token) {
        String named = token.getHeader().getKeyID();
        try {
            return algorithm.equals(token.getHeader().getAlgorithm())
                    && (id == null || named == null || id.equals(named))
                    && token.verify(verifier);
        } catch (JOSEException e) {
            return false;
        }
    }

    private static @Nullable SigningKey bound(JWK jwk, JWSAlgorithm usual, JWSVerifier verifier) {
        JWSAlgorithm algorithm = jwk.getAlgorithm() == null
                ? usual
                : JWSAlgorithm.parse(jwk.getAlgorithm().getName());
        return verifier.supportedJWSAlgorithms().contains(algorithm)
                ? new SigningKey(jwk.getKeyID(), algorithm, verifier)
                : null;
    }
}
