using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>Indexes the embeddings whose neighbours are due to be recomputed.</summary>
internal sealed class EmbeddingTable : IEntityTypeConfiguration<Embedding>
{
    public void Configure(EntityTypeBuilder<Embedding> builder) =>
        builder.HasIndex(embedding => embedding.IsStale).HasFilter("is_stale");
}
