using Microsoft.AspNetCore.Http;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Surfaces.Web.Reading;

namespace Weir.QueryApi.Tests;

internal sealed class RequestReadingTests
{
    [TestCase("Bearer key", ExpectedResult = "key")]
    [TestCase("bearer  key ", ExpectedResult = "key")]
    [TestCase("Basic key", ExpectedResult = null)]
    [TestCase("", ExpectedResult = null)]
    public string? AKeyIsReadInAnyCaseAndWithoutTheSpaceAroundIt(string header) =>
        Bearer.In(new DefaultHttpContext { Request = { Headers = { Authorization = header } } }.Request);

    [TestCase("100000", ExpectedResult = 100_000)]
    [TestCase("100001", ExpectedResult = 24)]
    [TestCase("-1", ExpectedResult = 24)]
    [TestCase("soon", ExpectedResult = 24)]
    public int AWindowThatMakesNoSenseMeansTheDefault(string hours) =>
        LinkQueries.WindowHours(
            LinkView.In(new DefaultHttpContext { Request = { QueryString = new($"?hours={hours}") } }.Request.Query, new("did:web:a")).Hours);
}
