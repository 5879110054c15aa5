namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>Where an embedding came from. Embeddings are compared only within one space, and at one length.</summary>
internal enum EmbeddingSpace
{
    AppItem,
    AppCreator,

    /// <summary>Made from whom a crawled account follows.</summary>
    HashedCreator,
}
