package dev.superstep.integration.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;

/** A client of one broker's HTTP port. In a text body, single quotes stand for double ones. */
record Http(int port) {
  static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  record Answer(int status, String text) {
    /** The body of an answer that must have succeeded. */
    JsonNode json() {
      assertThat(status).as(text).isEqualTo(200);
      return parse(text);
    }

    List<String> ids() {
      return json().get("hits").valueStream().map(hit -> hit.get("id").asText()).toList();
    }

    void assertError(int expectedStatus, String code, String... named) {
      JsonNode error = parse(text).path("error");
      assertThat(status).as(text).isEqualTo(expectedStatus);
      assertThat(error.path("code").asText()).isEqualTo(code);
      assertThat(error.path("message").asText())
          .contains(named)
          .doesNotContain("Exception", "\tat ");
    }
  }

  static JsonNode parse(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      throw new AssertionError("not JSON: " + text, e);
    }
  }

  /** The path is below /v1/collections/. */
  Answer send(String method, String path, byte[] body) {
    URI uri = URI.create("http://127.0.0.1:" + port + "/v1/collections/" + path);
    try {
      HttpResponse<String> response =
          CLIENT.send(
              HttpRequest.newBuilder(uri)
                  .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                  .build(),
              HttpResponse.BodyHandlers.ofString());
      return new Answer(response.statusCode(), response.body());
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(method + " " + uri + " failed", e);
    }
  }

  Answer send(String method, String path, String body) {
    return send(method, path, body.replace('\'', '"').getBytes(UTF_8));
  }

  /** Sends a request that must succeed. */
  @CanIgnoreReturnValue
  JsonNode ok(String method, String path, String body) {
    return send(method, path, body).json();
  }

  Answer get(String path) {
    return send("GET", path, "");
  }

  Answer search(String collection, String body) {
    return send("POST", collection + "/search", body);
  }
}
