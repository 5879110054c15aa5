using Grpc.Core;
using Weir.Internal.V1;
using Weir.Shared.Ids;
using static Weir.NetworkCrawler.Tests.SharedRig;

namespace Weir.NetworkCrawler.Tests;

internal sealed class SimilarityTests
{
    private static SimilarityService.SimilarityServiceClient Similarity => new(Crawler.Host.Grpc());

    [Test]
    public async Task ItemSimilarityIsTheFormulaFromBothSides([Range(1, 2)] int seed)
    {
        var random = new Random(seed);
        string[] items = [.. Enumerable.Range(0, 8).Select(_ => Fresh.Name())];
        var affinities = items.ToDictionary(item => item, _ => new Dictionary<string, double>());
        var batch = new BatchRecordSignalsRequest();
        foreach (var viewer in Enumerable.Range(0, 90).Select(_ => Fresh.Did()))
        {
            foreach (var item in items.Where((_, i) => random.NextDouble() < 0.9 - (0.12 * i)))
            {
                var isLike = random.Next(2) == 0;
                affinities[item][viewer] = isLike ? 0.25 : 0.1;
                batch.Requests.Add(
                    new RecordSignalRequest { Kind = isLike ? SignalKind.Like : SignalKind.View, Viewer = viewer, Item = item });
            }
        }

        await Crawler.Signals.BatchRecordSignalsAsync(batch);
        await Similarity.RecomputeSimilarityAsync(new());

        foreach (var item in items)
        {
            var expected = (from other in items
                            let a = affinities[item]
                            let b = affinities[other]
                            let common = a.Keys.Intersect(b.Keys).ToList()
                            let score = (0.5 * common.Count / a.Keys.Union(b.Keys).Count())
                                + (0.5 * common.Sum(v => Math.Min(a[v], b[v])) / Math.Max(a.Count, b.Count))
                            where other != item && Math.Max(a.Count, b.Count) >= 50 && common.Count >= 5 && score > 0.05
                            select (Id: NameId.Of(other), Score: score)).ToDictionary();
            var found = await Eventually.Until(
                () => SimilarAsync(Likeness.ItemEngagement, item), similar => similar.Keys.ToHashSet().SetEquals(expected.Keys));
            Assert.That(expected.Keys.Select(id => found[id]), Is.EqualTo(expected.Values).Within(1e-4));
        }
    }

    [Test]
    public async Task CreatorsNearestAreSymmetricAndFollowChanges()
    {
        var random = new Random(1);
        float[] Vector() => [.. Enumerable.Range(0, 5).Select(_ => random.NextSingle())];
        var vectors = Enumerable.Range(0, 30).ToDictionary(_ => Fresh.Did(), _ => Vector());
        foreach (var changed in new[] { vectors.Keys.ToList(), [.. vectors.Keys.Take(2)] })
        {
            foreach (var creator in changed)
            {
                await Similarity.PutEmbeddingAsync(new() { Creator = creator, Vector = { (vectors[creator] = Vector()) } });
            }

            var nearest = vectors.Keys.ToDictionary(
                creator => creator,
                creator => vectors.Keys.Except([creator])
                    .OrderByDescending(other =>
                        System.Numerics.Tensors.TensorPrimitives.CosineSimilarity<float>(vectors[creator], vectors[other]))
                    .Take(20).ToList());
            foreach (var creator in vectors.Keys)
            {
                var expected =
                    nearest[creator].Union(vectors.Keys.Where(other => nearest[other].Contains(creator))).Select(NameId.Of).ToList();
                await Eventually.That(async () => (await SimilarAsync(Likeness.CreatorEmbedding, creator)).Keys, Is.EquivalentTo(expected));
            }
        }
    }

    [Test]
    public async Task AccountsThatFollowAlikeAreSimilarButNeverToAnAppsEmbedding()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(14);
        Crawler.Given(all[0], all[1..4]);
        Array.ForEach(all[1..4], account => Crawler.Given(account, all[4..]));
        var hashed = Graph.Similarity.Vectors.HashedFrom([.. all[4..].Select(account => NameId.Of(account.Did))]);
        await Similarity.PutEmbeddingAsync(new() { Creator = all[3].Did, Vector = { hashed } });
        await Crawler.AddAsync(all[0]);

        var similar = await Eventually.Until(
            () => SimilarAsync(Likeness.CreatorEmbedding, all[1].Did), found => found.ContainsKey(NameId.Of(all[2].Did)));
        Assert.That(similar[NameId.Of(all[2].Did)], Is.EqualTo(1).Within(1e-4));
        Assert.That(similar, Does.Not.ContainKey(NameId.Of(all[3].Did)));
    }

    [TestCase(0f)]
    [TestCase(float.NaN)]
    [TestCase(float.PositiveInfinity)]
    public Task AVectorWithNoDirectionIsRefused(float value) =>
        RpcAssert.FailsAsync(
            Similarity.PutEmbeddingAsync(new() { Item = "a", Vector = { 0, value } }), StatusCode.InvalidArgument, "vector");

    private static async Task<Dictionary<long, double>> SimilarAsync(Likeness likeness, string name)
    {
        var list = await new CandidateService.CandidateServiceClient(Crawler.Host.Grpc())
            .GetSimilarAsync(new() { Likeness = likeness, Id = NameId.Of(name), Limit = 1000 });
        return list.Ids.Zip(list.Weights, (id, score) => (id, (double)score)).ToDictionary();
    }
}
