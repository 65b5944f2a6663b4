function love.conf(settings)
    settings.window.width, settings.window.height = 640, 480
    settings.modules.audio, settings.modules.sound = false, false
end
