using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.ActivityFanout.Migrations
{
    /// <inheritdoc />
    public partial class AdditionsByItem : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "ix_additions_item_id",
                table: "additions");

            migrationBuilder.CreateIndex(
                name: "ix_additions_item_id",
                table: "additions",
                column: "item_id");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "ix_additions_item_id",
                table: "additions");

            migrationBuilder.CreateIndex(
                name: "ix_additions_item_id",
                table: "additions",
                column: "item_id",
                filter: "kind = 2");
        }
    }
}
