//! InvokeModel for the embedding models. A vector counts a text's words, so texts that share
//! words are close, and nothing is known of meaning.

use serde_json::{Value, json};

use super::rules::require;
use super::signature::digest;
use crate::request::{Request, items, text};

const TITAN: &str = "amazon.titan-embed-text-v2:0";
const COHERE_V4: &str = "cohere.embed-v4:0";

pub(super) fn knows(model: &str) -> bool {
    [TITAN, "cohere.embed-multilingual-v3", "cohere.embed-english-v3"].contains(&model)
        || model.ends_with(COHERE_V4)
}

pub(super) fn check(request: &Request) -> Result<(), String> {
    let body = &request.body;
    let fits = |value: &Value, most| (1..=most).contains(&text(value).chars().count());
    let sized =
        |key, sizes: &[u64]| body.get(key).is_none_or(|size| sizes.iter().any(|s| size == s));
    if request.model == TITAN {
        require(fits(&body["inputText"], 50_000), "inputText", "1 to 50,000 characters")?;
        return require(sized("dimensions", &[256, 512, 1024]), "dimensions", "is not offered");
    }
    let (most, sizes): (_, &[u64]) = if request.model.ends_with(COHERE_V4) {
        (500_000, &[256, 512, 1024, 1536])
    } else {
        (2048, &[])
    };
    let texts = items(&body["texts"]);
    require((1..=96).contains(&texts.len()), "texts", "1 to 96 are allowed")?;
    require(texts.iter().all(|text| fits(text, most)), "texts", "one is empty or too long")?;
    let kind = ["search_document", "search_query"].contains(&text(&body["input_type"]));
    require(kind, "input_type", "is missing or unknown")?;
    require(sized("output_dimension", sizes), "output_dimension", "is not offered")
}

pub(super) fn answer(request: &Request) -> Value {
    let body = &request.body;
    let size = body.get("dimensions").or(body.get("output_dimension")).and_then(Value::as_u64);
    let vector = |input: &Value| vector(text(input), size.unwrap_or(1024));
    let vectors: Vec<_> = items(&body["texts"]).iter().map(vector).collect();
    match request.model.as_str() {
        TITAN => json!({"embedding": vector(&body["inputText"])}),
        model if model.ends_with(COHERE_V4) => json!({"embeddings": {"float": vectors}}),
        _ => json!({"embeddings": vectors}),
    }
}

/// Not of unit length, since the service does not promise that.
fn vector(text: &str, size: u64) -> Vec<u32> {
    let mut vector = vec![0; size as usize];
    let text = text.to_lowercase();
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.len() > 2);
    for word in words.chain([""]) {
        vector[(digest(&word.into()) % size) as usize] += 1;
    }
    vector
}
