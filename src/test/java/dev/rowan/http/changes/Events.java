package dev.rowan.http.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;

/** A stream of server-sent events, which is read only when asked. */
public final class Events implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** An unnamed one is a change. */
    public record Event(String name, String id, JsonNode data) {
        public boolean isChange() {
            return name == null;
        }
    }

    private final Socket socket;
    private final BufferedReader lines;
    private final int status;

    /** Headers are names and values in turn. HTTP/1.0 spares it the chunks. */
    public Events(String url, String... headers) throws IOException {
        URI uri = URI.create(url);
        StringBuilder request = new StringBuilder("GET " + uri.getRawPath() + "?" + uri.getRawQuery() + " HTTP/1.0\r\n")
                .append("Host: localhost\r\nAccept: text/event-stream\r\n");
        for (int i = 0; i < headers.length; i += 2) {
            request.append(headers[i]).append(": ").append(headers[i + 1]).append("\r\n");
        }
        socket = new Socket(uri.getHost(), uri.getPort());
        try {
            socket.setSoTimeout(60_000);
            socket.getOutputStream().write((request + "\r\n").getBytes(UTF_8));
            lines = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            String first = lines.readLine();
            if (first == null) {
                throw new EOFException();
            }
            status = Integer.parseInt(first.split(" ", 3)[1]);
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    public int status() {
        return status;
    }

    /** Null once the stream has ended. */
    public Event next() throws IOException {
        String name = null;
        String id = null;
        String data = null;
        for (String line; (line = lines.readLine()) != null; ) {
            if (line.isEmpty() && data != null) {
                return new Event(name, id, JSON.readTree(data));
            }
            String value = line.substring(line.indexOf(' ') + 1);
            name = line.startsWith("event: ") ? value : name;
            id = line.startsWith("id: ") ? value : id;
            data = line.startsWith("data: ") ? value : data;
        }
        return null;
    }

    /** Null once the stream has ended. */
    public JsonNode nextChange() throws IOException {
        Event event;
        do {
            event = next();
        } while (event != null && !event.isChange());
        return event == null ? null : event.data;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
