package dev.rowan.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.restassured.response.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;

/** A reply, and the things that tests ask of one. */
public record Answer(Response response) {
    public Answer is(int status) {
        assertThat(response.statusCode()).as("the status of %s", text()).isEqualTo(status);
        return this;
    }

    /** The body must be exactly this, written with single quotes. */
    public Answer is(int status, String json) {
        assertThat(is(status).text().strip()).isEqualTo(TestServer.json(json));
        return this;
    }

    public Answer isProblem(int status, String code, String... inDetail) {
        assertThat(is(status).at("/code")).isEqualTo(code);
        Stream.of(inDetail).forEach(part -> assertThat(at("/detail")).contains(part));
        return this;
    }

    public Answer has(String pointer, Object value) {
        assertThat(at(pointer)).as("%s of %s", pointer, text()).isEqualTo(TestServer.json(String.valueOf(value)));
        return this;
    }

    /** A string as it is, and any other value as JSON. */
    public String at(String pointer) {
        JsonNode value = json().at(pointer);
        return value.isTextual() ? value.asText() : value.toString();
    }

    /** One member of each element of an array. */
    public List<String> each(String pointer, String member) {
        return json().at(pointer)
                .valueStream()
                .map(element -> element.path(member).asText())
                .toList();
    }

    public JsonNode json() {
        try {
            return new ObjectMapper().readTree(bytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String header(String name) {
        return response.header(name);
    }

    public byte[] bytes() {
        return response.asByteArray();
    }

    public String text() {
        return new String(bytes(), UTF_8);
    }
}
