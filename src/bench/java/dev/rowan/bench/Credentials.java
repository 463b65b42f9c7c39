package dev.rowan.bench;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Gets by key from one server, with ROWAN_TOKEN, a key and JWTs. Keys and users have a match, which every row meets. The
 * side with a cookie shows what it costs to receive a long token, whatever is done with it.
 */
final class Credentials {
    private static final String TOKEN = "0123456789abcdef0123456789abcdef";
    private static final String SECRET = "fedcba9876543210fedcba9876543210";
    private static final String ISSUER = "https://id.example.com";
    private static final String OWNER = "7f3c9a52-6b1e-4d08-9c47-2e5a8b0d1f63";

    private Credentials() {}

    static void run(Lab lab) throws Exception {
        RSAKey signing = new RSAKeyGenerator(2_048).keyID("first").generate();
        Server rowan = start(lab, signing);
        rowan.call("POST", "/v1/tables", """
                {"name": "t", "key": ["id"], "columns": [{"name": "id", "type": "integer"},
                 {"name": "owner", "type": "text"}, {"name": "email", "type": "text"}],
                 "access": [{"who": "signedIn", "actions": ["read"], "match": {"owner": "sub"}}]}""");
        rowan.call(
                "POST",
                Server.TABLE + "/import",
                IntStream.rangeClosed(1, OverHttp.ROWS)
                        .mapToObj(id -> id + "," + OWNER + "," + Rows.email(id))
                        .collect(Collectors.joining("\n", "id,owner,email\n", "\n")));
        String key = rowan.call("POST", "/v1/keys", """
                        {"name": "k", "grants": [{"table": "t", "actions": ["read"], "match": {"owner": "%s"}}]}""".formatted(OWNER))
                .get("secret")
                .asText();
        String shared = jwt(new JWSHeader(JWSAlgorithm.HS256), new MACSigner(SECRET));
        String rsa = jwt(
                new JWSHeader.Builder(JWSAlgorithm.RS256)
                        .keyID(signing.getKeyID())
                        .build(),
                new RSASSASigner(signing));
        Map<String, Load> gets = new LinkedHashMap<>();
        gets.put("ROWAN_TOKEN", gets(lab, rowan, TOKEN));
        gets.put("A key", gets(lab, rowan, key));
        gets.put("A repeated JWT, HS256, " + shared.length() + " bytes", gets(lab, rowan, shared));
        gets.put("A repeated JWT, RS256, " + rsa.length() + " bytes", gets(lab, rowan, rsa));
        gets.put("ROWAN_TOKEN, and that JWT as a cookie", gets(lab, rowan, TOKEN + "\\r\\nCookie: " + rsa));
        for (Load side : gets.values()) {
            side.run(64, Load.JVM_WARM_UP_SECONDS / gets.size());
        }
        Results results = new Results();
        Load.compare(results, "Get by key, 64 connections", 64, true, gets);
        results.print();
    }

    /** The rate is too high to be reached, but every request is counted against it. */
    private static Server start(Lab lab, RSAKey signing) throws Exception {
        Path keys = Files.writeString(lab.newPath("jwks"), new JWKSet(signing).toString());
        int port = Lab.freePort();
        List<String> command = new ArrayList<>(List.of("env", "ROWAN_TOKEN=" + TOKEN, "ROWAN_JWT_SECRET=" + SECRET));
        command.addAll(Lab.java("1g", "-jar", Server.JAR, "--data", lab.newPath("rowan"), "--port", port));
        command.addAll(List.of("--jwt-issuer", ISSUER, "--jwt-audience", "rowan", "--jwt-keys", keys.toString()));
        command.addAll(List.of("--rate-limit", "10000000"));
        return new Server(lab.start(command), "http://127.0.0.1:" + port, TOKEN).ready("/readyz");
    }

    private static String jwt(JWSHeader header, JWSSigner signer) throws Exception {
        SignedJWT jwt = new SignedJWT(
                header,
                new JWTClaimsSet.Builder()
                        .issuer(ISSUER)
                        .audience("rowan")
                        .subject(OWNER)
                        .claim("exp", Instant.now().plus(Duration.ofDays(1)).getEpochSecond())
                        .build());
        jwt.sign(signer);
        return jwt.serialize();
    }

    private static Load gets(Lab lab, Server server, String token) {
        return Load.of(
                lab,
                server,
                "return 'GET " + Server.TABLE + "/rows/' .. math.random(" + OverHttp.ROWS
                        + ") .. ' HTTP/1.1\\r\\nHost: localhost\\r\\nAuthorization: Bearer " + token + "\\r\\n\\r\\n'");
    }
}
