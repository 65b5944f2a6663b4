-- Sprites, a canvas, a shader, the stencil buffer and text.
local graphics = love.graphics
local canvas, ripple

function love.load()
    canvas = graphics.newCanvas(128, 128)
    canvas:renderTo(function()
        for index, color in ipairs({ { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }) do
            graphics.setColor(color)
            graphics.rectangle("fill", index * 40 - 36, 4, 38, 120, 12)
        end
    end)
    ripple = graphics.newShader([[
        vec4 effect(vec4 color, Image image, vec2 at, vec2 pixel) {
            return color * Texel(image, at + 0.04 * sin(at.yx * 20.0));
        }
    ]])
end

function love.draw()
    graphics.clear(0.2, 0.2, 0.25)
    graphics.setColor(1, 1, 1)
    for index = 0, 11 do
        graphics.draw(canvas, 70 + index % 6 * 100, 70 + math.floor(index / 6) * 110, index / 4, 0.7, 0.7, 64, 64)
    end
    graphics.stencil(function() graphics.circle("fill", 170, 360, 110) end)
    graphics.setStencilTest("greater", 0)
    graphics.setShader(ripple)
    graphics.draw(canvas, 40, 240, 0, 2)
    graphics.setShader()
    graphics.setStencilTest()
    graphics.print("Tegula and imbrex", 310, 340, 0, 2.5)
end
