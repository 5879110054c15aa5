namespace Weir.Simulator.Demo.Dirt;

/// <summary>
/// Something that a real network has and a clean one lacks. Its constructor creates the accounts that it needs.
/// </summary>
internal interface IDirt
{
    void RunStep(long step);
}
