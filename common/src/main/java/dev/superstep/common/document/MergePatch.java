package dev.superstep.common.document;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.io.IOException;
import java.util.Map;

/** Partial update as a JSON merge patch: objects merge, null removes, anything else replaces. */
public final class MergePatch {
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
          .build();

  private MergePatch() {}

  /**
   * Returns the patched document. Numbers keep all their digits, and an empty patch every byte.
   *
   * @throws SuperstepException INVALID_ARGUMENT if the patch is not a JSON object within the limits
   */
  public static byte[] apply(byte[] source, byte[] patch) {
    DocumentWalker.walk(patch, (_, _) -> {});
    try {
      JsonNode changes = JSON.readTree(patch);
      return changes.isEmpty()
          ? source
          : JSON.writeValueAsBytes(merge(JSON.readTree(source), changes));
    } catch (IOException | NumberFormatException e) {
      throw new SuperstepException(
          Code.INVALID_ARGUMENT, "the patch cannot be applied: " + e.getMessage(), e);
    }
  }

  private static JsonNode merge(JsonNode target, JsonNode patch) {
    if (!patch.isObject()) {
      return patch;
    }
    ObjectNode merged = target instanceof ObjectNode object ? object : JSON.createObjectNode();
    for (Map.Entry<String, JsonNode> member : patch.properties()) {
      String name = member.getKey();
      if (member.getValue().isNull()) {
        merged.remove(name);
      } else {
        merged.set(name, merge(merged.path(name), member.getValue()));
      }
    }
    return merged;
  }
}
