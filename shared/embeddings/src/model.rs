//! The sentence transformer: BERT, then the mean of its tokens, at unit length.

use std::error::Error;
use std::path::Path;

use candle_core::{DType, Device, Tensor};
use candle_nn::VarBuilder;
use candle_transformers::models::bert::BertModel;
use tokenizers::{Encoding, Tokenizer, TruncationParams};

use crate::LoadError;
use crate::hub::Snapshot;

const CONFIG: &str = "config.json";
const TOKENIZER: &str = "tokenizer.json";
const WEIGHTS: &str = "model.safetensors";

/// Pinned to a commit, so that stored vectors stay comparable with new ones.
pub(crate) const SNAPSHOT: Snapshot = Snapshot {
    repository: "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2",
    commit: "e8f8c211226b894fcb81acc59f3b34ba3efd5f42",
    files: &[(CONFIG, 645), (TOKENIZER, 9_081_518), (WEIGHTS, 470_641_600)],
};

/// The length that the model was trained on.
const MAX_TOKENS: usize = 128;
/// Texts of like length run together, up to this many tokens, so that little is spent on padding.
const BATCH_TOKENS: usize = 256;

type Failure = Box<dyn Error + Send + Sync>;

pub(crate) struct Model {
    tokenizer: Tokenizer,
    bert: BertModel,
}

impl Model {
    pub(crate) fn load(folder: &Path) -> Result<Self, LoadError> {
        Self::read(folder).map_err(|error| LoadError::Damaged {
            folder: folder.to_owned(),
            reason: error.to_string(),
        })
    }

    fn read(folder: &Path) -> Result<Self, Failure> {
        let config = serde_json::from_slice(&std::fs::read(folder.join(CONFIG))?)?;
        // Unlike `from_file`, `parse` is not generic, so a debug build runs optimised code here.
        let mut tokenizer: Tokenizer = std::fs::read_to_string(folder.join(TOKENIZER))?.parse()?;
        let truncation = TruncationParams { max_length: MAX_TOKENS, ..Default::default() };
        tokenizer.with_padding(None).with_truncation(Some(truncation))?;
        #[expect(unsafe_code, reason = "reading the weights instead would double the peak memory")]
        // SAFETY: the cache replaces files by renaming and never writes to one in place, and the
        // mapping ends with this function.
        let weights = unsafe {
            VarBuilder::from_mmaped_safetensors(&[folder.join(WEIGHTS)], DType::F32, &Device::Cpu)?
        };
        Ok(Self { tokenizer, bert: BertModel::load(weights, &config)? })
    }

    pub(crate) fn embed(&self, texts: &[String]) -> Result<Vec<Vec<f32>>, Failure> {
        let encodings = texts.iter().map(|text| self.tokenizer.encode_fast(text.as_str(), true));
        let encodings = encodings.collect::<Result<Vec<Encoding>, _>>()?;
        let mut waiting: Vec<usize> = (0..texts.len()).collect();
        waiting.sort_by_key(|n| encodings[*n].len());
        let mut vectors = vec![Vec::new(); texts.len()];
        while let Some(longest) = waiting.last().map(|n| encodings[*n].len()) {
            let batch =
                waiting.split_off(waiting.len().saturating_sub(BATCH_TOKENS / longest.max(1)));
            let ids: Vec<&[u32]> = batch.iter().map(|n| encodings[*n].get_ids()).collect();
            for (n, vector) in batch.into_iter().zip(self.forward(&ids, longest)?) {
                vectors[n] = vector;
            }
        }
        Ok(vectors)
    }

    fn forward(&self, texts: &[&[u32]], length: usize) -> candle_core::Result<Vec<Vec<f32>>> {
        let (mut ids, mut mask) = (Vec::new(), Vec::new());
        for text in texts {
            ids.extend((0..length).map(|n| text.get(n).copied().unwrap_or(0)));
            mask.extend((0..length).map(|n| f32::from(n < text.len())));
        }
        let ids = Tensor::from_vec(ids, (texts.len(), length), &Device::Cpu)?;
        let mask = Tensor::from_vec(mask, (texts.len(), length), &Device::Cpu)?;
        let tokens = self.bert.forward(&ids, &ids.zeros_like()?, Some(&mask))?;
        // Scaling to unit length makes the sum and the mean the same.
        let sums = tokens.broadcast_mul(&mask.unsqueeze(2)?)?.sum(1)?;
        sums.broadcast_div(&sums.sqr()?.sum_keepdim(1)?.sqrt()?)?.to_vec2()
    }
}
