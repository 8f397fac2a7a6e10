//! The HTTP API and the web page, behind API Gateway.

use frontdesk_functions::{Api, Error, Function};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    Api::new(Function::start().await?)?.serve().await
}
