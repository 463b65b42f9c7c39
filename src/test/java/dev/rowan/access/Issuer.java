package dev.rowan.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.util.Base64URL;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.rowan.bytes.Sha256;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** An OpenID Connect issuer on loopback, which signs in whoever gives a name. */
public final class Issuer implements AutoCloseable {
    public static final String NAME = "https://id.example";
    public static final String AUDIENCE = "todo-page";
    public static final String SECRET = "0123456789abcdef0123456789abcdef";

    final AtomicInteger fetches = new AtomicInteger();
    volatile boolean down;

    private final HttpServer server;
    private final Map<String, Map<String, String>> codes = new ConcurrentHashMap<>();
    private volatile ECKey key;

    public Issuer() throws IOException {
        rotate();
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::serve);
        server.start();
    }

    /** Signed with {@link #SECRET}. The claims are names and values in turn, and replace the usual ones. */
    public static String shared(Object... claims) {
        try {
            return sign(new JWSHeader(JWSAlgorithm.HS256), new MACSigner(SECRET), claims);
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    static String sign(JWSHeader header, JWSSigner signer, Object... claims) throws JOSEException {
        Map<String, Object> all = new HashMap<>(
                Map.of("iss", NAME, "aud", AUDIENCE, "exp", Instant.now().getEpochSecond() + 3_600));
        for (int i = 0; i < claims.length; i += 2) {
            all.put((String) claims[i], claims[i + 1]);
        }
        JWSObject token = new JWSObject(header, new Payload(all));
        token.sign(signer);
        return token.serialize();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    public URI keys() {
        return URI.create(url() + "/jwks.json");
    }

    /** Signed with the key that is published now. */
    String token(Object... claims) {
        try {
            JWSHeader header = new JWSHeader.Builder(JWSAlgorithm.ES256)
                    .keyID(key.getKeyID())
                    .build();
            return sign(header, new ECDSASigner(key), claims);
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Withdraws the key, and publishes another. */
    void rotate() {
        try {
            key = new ECKeyGenerator(Curve.P_256).keyIDFromThumbprint(true).generate();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void serve(HttpExchange exchange) throws IOException {
        exchange.getResponseHeaders().add("Access-Control-Allow-Origin", "*");
        Map<String, String> form = form(exchange.getRequestURI().getRawQuery());
        form.putAll(form(new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
        switch (exchange.getRequestURI().getPath()) {
            case "/jwks.json" -> {
                fetches.incrementAndGet();
                answer(exchange, down ? 503 : 200, down ? "{}" : new JWKSet(key).toString());
            }
            case "/.well-known/openid-configuration" ->
                answer(
                        exchange,
                        200,
                        "{\"authorization_endpoint\":\"%1$s/authorize\",\"token_endpoint\":\"%1$s/token\"}"
                                .formatted(url()));
            case "/authorize" -> authorize(exchange, form);
            case "/token" -> redeem(exchange, form);
            default -> answer(exchange, 404, "{}");
        }
    }

    private void authorize(HttpExchange exchange, Map<String, String> form) throws IOException {
        if (!form.containsKey("user")) {
            answer(
                    exchange,
                    200,
                    "<!doctype html><link rel=icon href=data:,><form method=post><input name=user></form>");
            return;
        }
        String code = UUID.randomUUID().toString();
        codes.put(code, form);
        exchange.getResponseHeaders()
                .add("Location", form.get("redirect_uri") + "?code=" + code + "&state=" + form.get("state"));
        answer(exchange, 303, "{}");
    }

    private void redeem(HttpExchange exchange, Map<String, String> form) throws IOException {
        Map<String, String> asked = codes.remove(form.get("code"));
        String challenge = Base64URL.encode(Sha256.of(form.get("code_verifier").getBytes(UTF_8)))
                .toString();
        if (asked == null || !challenge.equals(asked.get("code_challenge"))) {
            answer(exchange, 400, "{\"error\":\"invalid_grant\"}");
            return;
        }
        answer(
                exchange,
                200,
                "{\"id_token\":\"" + token("sub", asked.get("user"), "aud", asked.get("client_id")) + "\"}");
    }

    private static Map<String, String> form(String encoded) {
        Map<String, String> fields = new HashMap<>();
        Stream.ofNullable(encoded)
                .flatMap(text -> Stream.of(text.split("&")))
                .map(pair -> pair.split("=", 2))
                .filter(pair -> pair.length == 2)
                .forEach(pair -> fields.put(pair[0], URLDecoder.decode(pair[1], UTF_8)));
        return fields;
    }

    public static void answer(HttpExchange exchange, int status, String body) throws IOException {
        byte[] bytes = body.getBytes(UTF_8);
        exchange.getResponseHeaders().add("Content-Type", body.startsWith("<") ? "text/html" : "application/json");
        exchange.sendResponseHeaders(status, bytes.length);
        exchange.getResponseBody().write(bytes);
        exchange.close();
    }
}
