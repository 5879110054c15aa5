using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Access.Joining;

/// <summary>Who becomes a member by signing in. Each value lets in all that the one before it does.</summary>
internal enum JoinPolicy
{
    /// <summary>Only those whom the operator has added or invited.</summary>
    Members,

    /// <summary>Members can make invitations too.</summary>
    Invited,

    /// <summary>The accounts that a member follows need no invitation.</summary>
    Follows,

    Anyone,
}

/// <summary>The settings under <c>Join</c>.</summary>
internal sealed class JoinOptions
{
    [EnumDataType(typeof(JoinPolicy))]
    public JoinPolicy Policy { get; set; } = JoinPolicy.Members;

    /// <summary>With this many members, only the operator's own invitations still let anyone in.</summary>
    [Range(1, 10_000_000)]
    public int MaxMembers { get; set; } = 100;
}
