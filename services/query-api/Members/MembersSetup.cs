using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.QueryApi.Members;

/// <summary>The members module does what concerns all of one member's data: exporting it and deleting it.</summary>
internal static class MembersSetup
{
    public static IServiceCollection AddMembers(this IServiceCollection services) => services
        .AddScoped<MemberExport>()
        .AddScoped<MemberRemoval>()
        .AddHandler<MemberRemoved, MemberRemovedHandler>();
}
