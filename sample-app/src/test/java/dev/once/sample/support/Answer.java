package dev.once.sample.support;

import java.net.http.HttpHeaders;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** An HTTP response. */
public record Answer(int status, HttpHeaders headers, String body) {

    /** This answer, which must have a 2xx status. */
    public Answer ok() {
        if (status / 100 != 2) {
            throw new AssertionError("Expected success, but got " + status + ": " + body);
        }
        return this;
    }

    public JsonNode json() {
        return JsonMapper.shared().readTree(body);
    }

    /** A top-level field, which must be there. */
    public String field(String name) {
        return json().required(name).asString();
    }

    public String requestId() {
        return headers.firstValue("X-Request-Id").orElseThrow();
    }
}
